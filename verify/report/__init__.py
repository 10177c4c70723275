"""The HTML report and the figures. Pictures are drawn in floats, and decide nothing."""
