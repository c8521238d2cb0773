from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("gateway", "0002_indexes_for_pages"),
    ]

    operations = [
        migrations.AlterField(
            model_name="receipt",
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
