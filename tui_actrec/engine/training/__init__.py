"""Fitting models. No other package imports scikit-learn or skl2onnx."""
