from blockbook.management.commands import worker


class Command(worker.Command):
    help = "Run Celery's beat, which gives the workers their jobs on time. It needs REDIS_URL."
    arguments = ("beat",)
