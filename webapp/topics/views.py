from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from engine.errors import InputError
from webapp.forms import show_error, submitted
from webapp.teams.access import owned_or_404, team_of
from webapp.topics.forms import TopicForm
from webapp.topics.models import Topic
from webapp.topics.operations import save_topic


def index(request: HttpRequest) -> HttpResponse:
    topics = Topic.objects.filter(team=team_of(request)).select_related("source", "job")
    return render(request, "topics/index.html", {"topics": topics})


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "topics/detail.html", {"topic": owned_or_404(request, Topic, pk)})


def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    topic = Topic(team=team_of(request)) if pk is None else owned_or_404(request, Topic, pk)
    suggested = {"source": request.GET.get("source")} if pk is None else {}
    form = TopicForm(*submitted(request), instance=topic, initial=suggested)
    if form.is_valid():
        try:
            return redirect(save_topic(topic))
        except InputError as error:
            show_error(form, error)
    return render(request, "topics/edit.html", {"form": form, "is_new": pk is None})
