"""Make the baseline's tables and sections, and print a token."""

import django
from django.apps import apps
from django.core.management import call_command

django.setup()
call_command("migrate", verbosity=0)
call_command("migrate", run_syncdb=True, verbosity=0)
for _ in range(64):
    apps.get_model("baseline.Section").objects.create()
user = apps.get_model("auth.User").objects.create(username="benchmark")
print(apps.get_model("authtoken.Token").objects.create(user=user).key)
