"""From a laboratory's tables to the values of a material card."""
