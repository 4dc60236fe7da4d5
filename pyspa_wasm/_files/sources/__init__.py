"""From bytes to rows of text, whatever holds them."""
