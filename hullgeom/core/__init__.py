"""What every package shares: errors, findings, results, constants, checks of arguments and atomic writing."""
