"""What each column holds, by the evidence of its heading, its values and its neighbours."""
