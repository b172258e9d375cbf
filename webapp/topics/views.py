from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from engine.facade.basics import InputError
from engine.facade.data import parse_keywords
from webapp.deleting import confirm_delete
from webapp.forms import go_to, show_error, submitted
from webapp.jobs.models import State
from webapp.teams.access import for_editors, owned_or_404, team_of
from webapp.topics.forms import TopicForm
from webapp.topics.models import Topic
from webapp.topics.operations import delete_topic, match_again, save_topics
from webapp.topics.overlap import count_is_outdated, is_outdated, overlaps


def index(request: HttpRequest) -> HttpResponse:
    """Posting to it matches again the topics whose counts are out of date."""
    topics = Topic.objects.filter(team=team_of(request)).select_related("source", "job")
    outdated = [topic for topic in topics if count_is_outdated(topic)]
    if request.method == "POST":
        for topic in outdated:
            match_again(topic)
        return go_to(request, "topics")
    return render(request, "topics/index.html", {"topics": topics, "outdated": outdated})


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """The topic's figures. Posting to it matches the topic again."""
    topic, refusal = owned_or_404(request, Topic, pk), None
    if request.method == "POST":
        try:
            match_again(topic)
            return go_to(request, topic)
        except InputError as error:
            refusal = error
    if topic.job and topic.job.state == State.FAILED:
        topic.report = {}  # Its figures are of other data, or of other days.
    keywords = topic.report.get("keywords", [])
    context = {
        "topic": topic,
        "refusal": refusal,
        "notes": parse_keywords(topic.keywords, "saved").notes if topic.keywords else [],
        "outdated": is_outdated(topic),
        "overlaps": overlaps(topic),
        "matched": [keyword for keyword in keywords if keyword["matches"]],
        "unmatched": [keyword["text"] for keyword in keywords if not keyword["matches"]],
    }
    return render(request, "topics/detail.html", context)


@for_editors
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    topic = Topic(team=team_of(request)) if pk is None else owned_or_404(request, Topic, pk)
    suggested = {"source": request.GET.get("source")} if pk is None else {}
    form = TopicForm(*submitted(request), instance=topic, initial=suggested)
    if form.is_valid():
        try:
            topics = save_topics(topic)
            shown = parse_keywords(topic.keywords, "saved").notes if topic.keywords else []
            for note in (note for note in form.file_notes if note not in shown):
                messages.info(request, note)
            return redirect(topic if len(topics) == 1 else "topics")
        except InputError as error:
            show_error(form, error)
    return render(request, "topics/edit.html", {"form": form, "is_new": pk is None})


@for_editors
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    topic = owned_or_404(request, Topic, pk)
    goes = ["Its keywords and settings"] if topic.keywords else []
    stays = f'The dataset "{topic.source}" stays, and so do all results.'
    return confirm_delete(request, topic, delete_topic, goes, "topics", stays)
