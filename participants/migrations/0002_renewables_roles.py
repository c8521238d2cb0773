from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("participants", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="membership",
            name="role",
            field=models.CharField(
                choices=[
                    ("DEFAULT", "Basic user"),
                    ("SEPS", "SEPS"),
                    ("DOD", "DOD"),
                    ("PDS", "PDS"),
                    ("DOD_ADMIN", "DOD Admin"),
                    ("PDS_ADMIN", "PDS Admin"),
                    ("SZ", "Balance responsible party"),
                    ("OKTE", "OKTE"),
                    ("VYKUPCA", "Renewables buyer"),
                    ("VYROBCA", "Producer"),
                ],
                max_length=20,
                verbose_name="role",
            ),
        ),
    ]
