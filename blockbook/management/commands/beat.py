from blockbook.management.commands import worker


class Command(worker.Command):
    help = "Run Celery's beat, which queues the background jobs on time. It needs REDIS_URL."
    arguments = ("beat",)
