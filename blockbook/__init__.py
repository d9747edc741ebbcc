"""The Django project: everything that keeps, guards and shows what `interlock` decides."""
