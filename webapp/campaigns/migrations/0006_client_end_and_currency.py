import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("campaigns", "0005_commitments_and_filters"),
        ("clients", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="campaign",
            name="client",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="campaigns",
                to="clients.client",
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="currency",
            field=models.CharField(blank=True, max_length=8),
        ),
        migrations.AddField(
            model_name="campaign",
            name="ends_on",
            field=models.DateField(blank=True, null=True),
        ),
    ]
