"""Plan a request, and carry it out with joblib workers or on a Dask cluster."""
