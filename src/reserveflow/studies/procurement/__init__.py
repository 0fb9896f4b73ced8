"""What it saves to buy reserve across borders: the tables of the market's cases."""
