"""Every route. All need a signed-in user unless their view says otherwise."""

from django.urls import path, re_path

from webapp.api import dispatch as api
from webapp.campaigns import views as campaigns
from webapp.cards import views as cards
from webapp.clients import views as clients
from webapp.datasets import draft_views as drafts
from webapp.datasets import version_views as versions
from webapp.datasets import views as datasets
from webapp.jobs import views as jobs
from webapp.packs import views as packs
from webapp.results import views as results
from webapp.results.overview import views as overview
from webapp.rosters import do_not_contact_views, export_views, import_views
from webapp.rosters import views as rosters
from webapp.sharing import public_views as shared
from webapp.sharing import views as sharing
from webapp.teams import account_views, sign_in_views, team_views
from webapp.topics import views as topics

handler404 = "webapp.error_pages.not_found"

urlpatterns = [
    path("", overview.home, name="home"),
    path("campaigns/<int:pk>/history/", overview.history, name="campaign-history"),
    path("campaigns/compare/", overview.compare_campaigns, name="compare-campaigns"),
    path("runs/compare/", overview.compare_runs, name="compare-runs"),
    path("healthz", jobs.health, name="health"),
    re_path(r"^api/v1\b", api.serve, name="api"),
    path("sign-in/", sign_in_views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", sign_in_views.sign_out, name="sign-out"),
    path("join/<str:token>/", sign_in_views.join, name="join"),
    path("reset-password/", sign_in_views.forgot_password, name="password-forgot"),
    path("reset-password/<str:token>/", sign_in_views.reset_password, name="password-reset"),
    path("account/", account_views.account, name="account"),
    path("account/password/", account_views.change_password, name="password-change"),
    path("tokens/new/", account_views.new_token, name="token-new"),
    path("tokens/<int:pk>/revoke/", account_views.revoke_token, name="token-revoke"),
    path("team/", team_views.team, name="team"),
    path("team/rename/", team_views.rename, name="team-rename"),
    path("team/mail/", team_views.unsent_mail, name="team-mail"),
    path("invitations/new/", team_views.invite, name="invitation-new"),
    path("invitations/<int:pk>/withdraw/", team_views.withdraw, name="invitation-withdraw"),
    path("members/<int:pk>/role/", team_views.change_role, name="member-role"),
    path("members/<int:pk>/remove/", team_views.remove, name="member-remove"),
    path("members/<int:pk>/reset-link/", team_views.reset_link, name="member-reset-link"),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
    path("jobs/<int:pk>/cancel/", jobs.cancel, name="job-cancel"),
    path("datasets/", datasets.index, name="datasets"),
    path("datasets/new/<slug:kind>/", datasets.new, name="dataset-new"),
    path("datasets/<int:pk>/", datasets.detail, name="dataset"),
    path("datasets/<int:pk>/reopen/", datasets.reopen, name="dataset-reopen"),
    path("datasets/<int:pk>/network/", datasets.make_network, name="dataset-network"),
    path("datasets/<int:pk>/accept/", versions.accept, name="dataset-accept"),
    path("datasets/<int:pk>/restore/", versions.restore, name="dataset-restore"),
    path("datasets/<int:pk>/prune/", versions.prune, name="dataset-prune"),
    path("datasets/<int:pk>/rename/", versions.rename, name="dataset-rename"),
    path("datasets/<int:pk>/delete/", versions.delete, name="dataset-delete"),
    path("drafts/<int:pk>/", drafts.preview, name="draft"),
    path("drafts/<int:pk>/files/", drafts.change_file, name="draft-files"),
    path("drafts/<int:pk>/discard/", drafts.discard, name="draft-discard"),
    path("topics/", topics.index, name="topics"),
    path("topics/new/", topics.edit, name="topic-new"),
    path("topics/<int:pk>/", topics.detail, name="topic"),
    path("topics/<int:pk>/edit/", topics.edit, name="topic-edit"),
    path("topics/<int:pk>/delete/", topics.delete, name="topic-delete"),
    path("clients/", clients.index, name="clients"),
    path("clients/new/", clients.edit, name="client-new"),
    path("clients/<int:pk>/", overview.home, name="client"),
    path("clients/<int:pk>/edit/", clients.edit, name="client-edit"),
    path("clients/<int:pk>/delete/", clients.delete, name="client-delete"),
    path("campaigns/new/", campaigns.edit, name="campaign-new"),
    path("campaigns/sample/", campaigns.sample, name="campaign-sample"),
    path("campaigns/<int:pk>/", rosters.detail, name="campaign"),
    path("campaigns/<int:pk>/edit/", campaigns.edit, name="campaign-edit"),
    path("campaigns/<int:pk>/run/", campaigns.run, name="campaign-run"),
    path("campaigns/<int:pk>/schedule/", campaigns.schedule, name="campaign-schedule"),
    path("campaigns/<int:pk>/schedule/pause/", campaigns.pause, name="campaign-pause"),
    path("campaigns/<int:pk>/schedule/resume/", campaigns.resume, name="campaign-resume"),
    path("campaigns/<int:pk>/schedule/remove/", campaigns.unschedule, name="campaign-unschedule"),
    path("campaigns/<int:pk>/duplicate/", campaigns.duplicate, name="campaign-duplicate"),
    path("campaigns/<int:pk>/archive/", campaigns.archive, name="campaign-archive"),
    path("campaigns/<int:pk>/restore/", campaigns.restore, name="campaign-restore"),
    path("campaigns/<int:pk>/delete/", campaigns.delete, name="campaign-delete"),
    path("campaigns/<int:pk>/result/", campaigns.result, name="campaign-result"),
    path("campaigns/<int:pk>/roster/progress/", rosters.progress, name="roster-progress"),
    path("campaigns/<int:pk>/roster/adopt/", rosters.adopt, name="roster-adopt"),
    path("campaigns/<int:pk>/roster/dismiss/", rosters.dismiss, name="roster-dismiss"),
    path("campaigns/<int:pk>/roster/options/", rosters.preferences, name="roster-preferences"),
    path("campaigns/<int:pk>/roster/log/", rosters.log, name="roster-log"),
    path("campaigns/<int:pk>/roster/import/", import_views.import_sheet, name="roster-import"),
    path("campaigns/<int:pk>/roster/report/", packs.roster_report, name="roster-report"),
    path("campaigns/<int:pk>/deck.pptx", packs.roster_file, {"format": "deck"}, name="roster-deck"),
    path(
        "campaigns/<int:pk>/workbook.xlsx",
        packs.roster_file,
        {"format": "workbook"},
        name="roster-workbook",
    ),
    path(
        "campaigns/<int:pk>/roster.csv",
        export_views.download,
        {"extension": "csv"},
        name="roster-csv",
    ),
    path(
        "campaigns/<int:pk>/roster.xlsx",
        export_views.download,
        {"extension": "xlsx"},
        name="roster-xlsx",
    ),
    path("campaigns/<int:pk>/account/", cards.card, name="card"),
    path("campaigns/<int:pk>/accounts/", cards.search, name="card-search"),
    path("campaigns/<int:pk>/safety-words/", cards.safety_words, name="safety-words"),
    path("campaigns/<int:pk>/share/", sharing.share, name="campaign-share"),
    path("share-links/<int:pk>/revoke/", sharing.revoke, name="share-link-revoke"),
    path("shared/<str:token>/", shared.page, name="shared"),
    path("shared/<str:token>/deck.pptx", shared.file, {"format": "deck"}, name="shared-deck"),
    path(
        "shared/<str:token>/workbook.xlsx",
        shared.file,
        {"format": "workbook"},
        name="shared-workbook",
    ),
    path("do-not-contact/", do_not_contact_views.index, name="do-not-contact"),
    path(
        "do-not-contact/<int:pk>/remove/", do_not_contact_views.remove, name="do-not-contact-remove"
    ),
    path("runs/<int:pk>/", results.detail, name="run"),
    path("runs/<int:pk>/accounts/", results.detail, {"tab": "accounts"}, name="run-accounts"),
    path("runs/<int:pk>/evidence/", results.detail, {"tab": "evidence"}, name="run-evidence"),
    path("runs/<int:pk>/method/", results.detail, {"tab": "method"}, name="run-method"),
    path("runs/<int:pk>/selection/", results.selection, name="run-selection"),
    path("runs/<int:pk>/report/", packs.run_report, name="run-report"),
    path("runs/<int:pk>/deck.pptx", packs.run_file, {"format": "deck"}, name="run-deck"),
    path(
        "runs/<int:pk>/workbook.xlsx", packs.run_file, {"format": "workbook"}, name="run-workbook"
    ),
    path("runs/<int:pk>/accounts.csv", results.download, {"extension": "csv"}, name="run-csv"),
    path("runs/<int:pk>/accounts.xlsx", results.download, {"extension": "xlsx"}, name="run-xlsx"),
    path("runs/<int:pk>/network.gexf", results.download, {"extension": "gexf"}, name="run-gexf"),
    path("runs/<int:pk>/result.json", results.download, {"extension": "json"}, name="run-json"),
    path("runs/<int:pk>/score/", campaigns.score, name="run-score"),
    path("runs/<int:pk>/adopt/", rosters.adopt_what_if, name="run-adopt"),
    path("runs/<int:pk>/repeat/", campaigns.repeat, name="run-repeat"),
]
