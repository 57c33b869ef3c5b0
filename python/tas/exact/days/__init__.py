"""The model of whole trucks' days, for days with shifts and days of version 2."""
