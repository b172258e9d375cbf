from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("topics", "0002_window"),
    ]

    operations = [
        migrations.AddField(
            model_name="topic",
            name="for_posts",
            field=models.JSONField(default=dict),
        ),
    ]
