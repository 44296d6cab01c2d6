"""What generated modules run on: plain numpy, with no mechanics in it.

The emitter copies the definitions that a module needs to its end, each with an
underscore before its name. So these files import only numpy, the standard library and
each other, and no two of them define the same name.
"""
