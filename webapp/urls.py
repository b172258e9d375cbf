"""Every route. All need a signed-in user unless their view says otherwise."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from webapp.campaigns import views as campaigns
from webapp.datasets import draft_views as drafts
from webapp.datasets import views as datasets
from webapp.jobs import views as jobs
from webapp.results import views as results
from webapp.results.overview import views as overview
from webapp.teams import views as teams
from webapp.topics import views as topics

urlpatterns = [
    path("", overview.home, name="home"),
    path("campaigns/<int:pk>/history/", overview.history, name="campaign-history"),
    path("campaigns/compare/", overview.compare_campaigns, name="compare-campaigns"),
    path("runs/compare/", overview.compare_runs, name="compare-runs"),
    path("healthz", jobs.health, name="health"),
    path("sign-in/", teams.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("join/<str:token>/", teams.join, name="join"),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
    path("jobs/<int:pk>/cancel/", jobs.cancel, name="job-cancel"),
    path("datasets/", datasets.index, name="datasets"),
    path("datasets/new/<slug:kind>/", datasets.new, name="dataset-new"),
    path("datasets/<int:pk>/", datasets.detail, name="dataset"),
    path("datasets/<int:pk>/reopen/", datasets.reopen, name="dataset-reopen"),
    path("datasets/<int:pk>/network/", datasets.make_network, name="dataset-network"),
    path("drafts/<int:pk>/", drafts.preview, name="draft"),
    path("drafts/<int:pk>/files/", drafts.change_file, name="draft-files"),
    path("drafts/<int:pk>/discard/", drafts.discard, name="draft-discard"),
    path("topics/", topics.index, name="topics"),
    path("topics/new/", topics.edit, name="topic-new"),
    path("topics/<int:pk>/", topics.detail, name="topic"),
    path("topics/<int:pk>/edit/", topics.edit, name="topic-edit"),
    path("campaigns/new/", campaigns.edit, name="campaign-new"),
    path("campaigns/sample/", campaigns.sample, name="campaign-sample"),
    path("campaigns/<int:pk>/", campaigns.detail, name="campaign"),
    path("campaigns/<int:pk>/edit/", campaigns.edit, name="campaign-edit"),
    path("campaigns/<int:pk>/run/", campaigns.run, name="campaign-run"),
    path("runs/<int:pk>/", results.detail, name="run"),
    path("runs/<int:pk>/accounts.csv", results.download, name="run-csv"),
    path("runs/<int:pk>/score/", campaigns.score, name="run-score"),
]
