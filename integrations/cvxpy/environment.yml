# What the plug-in's tests need.
channels: [conda-forge]
dependencies: [cvxpy=1.9, flit-core=3, mypy, pip, pytest, ruff]
