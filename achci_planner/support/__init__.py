"""Small tools that every layer uses: checks, options, arrays, rotations, text and time."""
