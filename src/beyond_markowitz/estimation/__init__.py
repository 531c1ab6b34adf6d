"""What follows from estimating a market: exact results, shrinkage, backtests."""
