"""A campaign under the rule `forecast`: its calibrated model, backtest and outcome."""
