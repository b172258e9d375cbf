from typing import Any

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from engine.errors import InputError
from webapp.forms import show_error, submitted
from webapp.teams import operations
from webapp.teams.forms import JoinForm, SignInForm
from webapp.teams.models import User


class SignIn(LoginView):
    template_name = "teams/sign_in.html"
    form_class = SignInForm
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(nobody_yet=not User.objects.exists(), **kwargs)


@login_not_required
def join(request: HttpRequest, token: str) -> HttpResponse:
    if not operations.is_invited(token):
        return render(request, "teams/link_spent.html", status=404)
    form = JoinForm(*submitted(request))
    if form.is_valid():
        user = form.save(commit=False)
        try:
            operations.join(token, user, form.cleaned_data["team_name"])
        except InputError as error:
            show_error(form, error)
        else:
            login(request, user, "django.contrib.auth.backends.ModelBackend")
            return redirect("home")
    return render(request, "teams/join.html", {"form": form})
