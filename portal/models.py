from django.db import models


class Heartbeat(models.Model):
    """When a worker last ran the scheduled heartbeat task. The table has one row."""

    ONLY_ID = 1

    beat_at = models.DateTimeField()

    class Meta:
        default_permissions = ()
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="heartbeat_has_one_row")]

    def __str__(self) -> str:
        return self.beat_at.isoformat()


class Tally(models.Model):
    """Running totals for the metrics, kept in the database so that all processes share them."""

    name = models.CharField(max_length=40, primary_key=True)
    totals = models.JSONField(default=dict)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
