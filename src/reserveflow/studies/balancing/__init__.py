"""Real-time balancing after Jaehnert and Doorman (2010): redispatch, then activation."""
