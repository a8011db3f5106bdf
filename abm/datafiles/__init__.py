"""Tables as people download them, read into plain numbers."""
