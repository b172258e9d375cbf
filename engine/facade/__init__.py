"""All that the web application may use of the engine. Programs use `engine` itself instead."""
