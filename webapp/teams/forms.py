from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth import forms as auth
from django.http import HttpRequest

from webapp.teams import mail
from webapp.teams.models import Membership, User
from webapp.teams.operations import EMAIL_TAKEN

PASSWORD_RULE = "At least 8 characters, and not a common one."
ROLES = [
    (Membership.Role.ANALYST, "Analyst: uploads data, and makes and runs campaigns"),
    (Membership.Role.VIEWER, "Viewer: reads and exports, but changes nothing"),
    (Membership.Role.OWNER, "Owner: an analyst who also manages the team"),
]


class SignInForm(auth.AuthenticationForm):
    error_messages = {
        **auth.AuthenticationForm.error_messages,
        "invalid_login": "That email and password don't match an account.",
    }

    def clean_username(self) -> str:
        # Failed attempts are counted by this, so every spelling must share one count.
        return self.cleaned_data["username"].lower()


class _RuleAtFirstField:
    """Django puts a weak password's faults under its repetition, away from the rule."""

    def validate_password_for_user(self, user: Any, password_field_name: str = "password2") -> None:
        first = password_field_name.replace("2", "1")
        super().validate_password_for_user(user, first)  # type: ignore[misc]


class JoinForm(_RuleAtFirstField, auth.BaseUserCreationForm):
    class Meta:
        model = User
        fields = ["email"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].help_text = "You will sign in with it."
        _reword(self.fields["password1"], self.fields["password2"])

    def clean_email(self) -> str:
        email = User.normalize_username(self.cleaned_data["email"]).lower()
        if User.objects.filter(email__iexact=email).exists():
            raise forms.ValidationError(EMAIL_TAKEN)
        return email


class NewTeamForm(JoinForm):
    team_name = forms.CharField(label="Team name (optional)", max_length=100, required=False)


class ResetRequestForm(forms.Form):
    email = forms.EmailField(max_length=254, widget=forms.EmailInput({"autocomplete": "email"}))


class ResetForm(_RuleAtFirstField, auth.SetPasswordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _reword(self.fields["new_password1"], self.fields["new_password2"])


class PasswordForm(ResetForm, auth.PasswordChangeForm):
    error_messages = {
        **auth.PasswordChangeForm.error_messages,
        "password_incorrect": "That is not the password that you sign in with.",
    }

    def __init__(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().__init__(request.user, *args, **kwargs)
        self._request = request

    def clean_old_password(self) -> str:
        """As a sign-in, so that an unattended browser cannot guess without limit."""
        password: str = self.cleaned_data["old_password"]
        if not authenticate(self._request, username=self.user.get_username(), password=password):
            raise forms.ValidationError(self.error_messages["password_incorrect"])
        return password


class RenameForm(forms.Form):
    name = forms.CharField(label="Team name", max_length=100)


class InvitationForm(forms.Form):
    role = forms.ChoiceField(
        choices=ROLES, initial=Membership.Role.ANALYST, widget=forms.RadioSelect
    )
    note = forms.CharField(
        label="Who is it for? (optional)",
        max_length=100,
        required=False,
        help_text="This only tells your open invitations apart.",
    )
    email = forms.EmailField(
        label="Mail the link to (optional)",
        max_length=254,
        required=False,
        help_text="Left empty, you get the link to send yourself.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not mail.is_configured():
            del self.fields["email"]


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What will use it, such as “Nightly upload”.")


def _reword(password: forms.Field, again: forms.Field) -> None:
    password.help_text = PASSWORD_RULE
    again.label, again.help_text = f"{password.label} again", ""
