"""Files with an account a row: attributes, weights, fees and lists."""
