from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("campaigns", "0006_client_end_and_currency"),
    ]

    operations = [
        migrations.AddField(
            model_name="listing",
            name="keeps_network_fees",
            field=models.BooleanField(default=False),
        ),
    ]
