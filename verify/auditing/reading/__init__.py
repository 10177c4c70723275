"""From a user's file or DataFrame to tables of limits."""
