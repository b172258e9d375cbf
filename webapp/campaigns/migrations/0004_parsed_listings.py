from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("campaigns", "0003_forecasts_and_outcomes")]

    operations = [
        migrations.AddField(model_name="listing", name="parsed", field=models.JSONField(null=True)),
    ]
