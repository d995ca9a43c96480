"""How far the answers move when one assumption is changed."""
