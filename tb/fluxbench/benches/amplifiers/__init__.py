"""The three read/write amplifiers, and the instruments and plots that they share."""
