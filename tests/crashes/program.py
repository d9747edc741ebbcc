"""`manage.py`, but with a short webhook lease.

With the real one a kill halts delivery for 30 s, and the next ten kills would find none under way.
"""

import os
from datetime import timedelta

import django
from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "blockbook.settings"
    django.setup()
    from blockbook.webhooks import delivery

    delivery.LEASE = timedelta(seconds=3)
    execute_from_command_line()
