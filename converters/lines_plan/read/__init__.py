"""Reading a lines plan.

    curves and texts ─► page ─► readings ─► wireframe ─► hull ─► redrawn lines
                                    ▲                                 │
                                    └────── compared with the sheet ──┘

A reading is plain data. Recognition only proposes readings, and the comparison chooses among them.
"""
