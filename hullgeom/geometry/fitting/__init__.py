"""Fair, editable NURBS for any closed hull: a few cubic patches that share their edges."""
