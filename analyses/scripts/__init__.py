"""A user's own OpenSees script: run once in a child process, recorded, and replayed from then on.

`loading` starts the child. There `python_script` or `tcl_script` runs the script in a `shadow` of
its folder, against the `recorder`, and `survey` finds the floors, modes and damping. The result is
a `building`, whose `pushovers` and `histories` each start from a `replay` of the commands.
`systems` chooses how the equations of its histories are solved.
"""
