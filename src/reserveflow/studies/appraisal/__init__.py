"""What a project gains: the market with it and without it, by country and party, over its life."""
