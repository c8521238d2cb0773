from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("messages_app", "0008_sides_and_legible_messages"),
    ]

    operations = [
        migrations.AlterField(
            model_name="message",
            name="channel",
            field=models.CharField(
                choices=[
                    ("form", "Form"),
                    ("workbook", "Workbook"),
                    ("xml", "XML file"),
                    ("soap", "Web service"),
                    ("mail", "E-mail"),
                    ("run", "Billing run"),
                ],
                max_length=10,
                verbose_name="channel",
            ),
        ),
    ]
