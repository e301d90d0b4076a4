"""Equations as their publications give them, for matching a datasheet or a paper.

    from humidity.published import sensirion

curves     saturation pressure by Tetens, Bolton, Wexler, Sonntag and others
sensirion  "Humidity at a Glance" (2008)
mander     "How to convert relative humidity to absolute humidity" (2012, 2017)
cactus     Cactus2000's "Air humidity calculation", on Lowe and Ficke's curve
tetens     the web page "Humidity Formulas", on its variant of Tetens' curve
sandoval   "Absolute Humidity from Relative Humidity" (2021), in K, Pa and %

Units and ranges are the lean tier's unless a function says otherwise.
"""
