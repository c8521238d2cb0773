from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("messages_app", "0006_figures_in_force")]

    operations = [
        migrations.AddField(
            model_name="message",
            name="sender_side",
            field=models.CharField(db_default="operator", default="operator", editable=False, max_length=8),
        )
    ]
