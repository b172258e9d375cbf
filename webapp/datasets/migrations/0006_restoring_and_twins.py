import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("datasets", "0005_upgrades_due"),
    ]

    operations = [
        migrations.AddField(
            model_name="dataset",
            name="twin_of",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="twins",
                to="datasets.dataset",
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="restores",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="datasets.version",
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="set_aside",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="version",
            name="change",
            field=models.CharField(
                choices=[
                    ("first", "Uploaded"),
                    ("replace", "Replaced"),
                    ("append", "Appended"),
                    ("accounts", "Accounts table added"),
                    ("settings", "Settings changed"),
                    ("follow", "Posts updated"),
                    ("restore", "Put back"),
                ],
                default="first",
                max_length=20,
            ),
        ),
    ]
