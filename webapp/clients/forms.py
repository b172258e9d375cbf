from typing import Any

from django import forms

from engine.facade.basics import InputError
from webapp.clients.logos import MOST_BYTES, clean_logo
from webapp.clients.models import LONGEST_NAME, Client
from webapp.teams.models import Team

_NEW = "new"


class ClientForm(forms.Form):
    name = forms.CharField(max_length=LONGEST_NAME)
    colour = forms.CharField(
        label="Colour (optional)",
        help_text="Pick one, or paste the brand's hex code, such as #1a5fb4.",
        required=False,
        widget=forms.TextInput({"spellcheck": "false"}),
    )
    logo = forms.FileField(
        label="Logo (optional)",
        help_text=f"A PNG or JPEG file of up to {MOST_BYTES >> 20} MB, which shows well on white.",
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )
    remove_logo = forms.BooleanField(label="Remove this logo", required=False)

    def __init__(self, data: Any, files: Any, client: Client) -> None:
        super().__init__(data, files, initial={"name": client.name, "colour": client.colour})

    def clean_logo(self) -> bytes | None:
        file = self.cleaned_data["logo"]
        try:
            return clean_logo(file.read(MOST_BYTES + 1)) if file else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from error

    def fill(self, client: Client) -> Client:
        typed = self.cleaned_data
        client.name, client.colour = typed["name"], typed["colour"]
        if typed["logo"] or typed["remove_logo"]:
            client.logo = typed["logo"] or b""
        return client

    def lost_logo(self) -> bool:
        """A browser forgets the chosen file when the form comes back with an error."""
        return "logo" in self.files and "logo" not in self.errors


class ClientFields(forms.Form):
    """One of the team's clients, or the name of a new one. `client` is cleaned to a `Client`."""

    client = forms.ChoiceField(
        required=False,
        error_messages={"invalid_choice": "That client has been deleted. Choose another."},
    )
    new_client = forms.CharField(
        label="Name of the new client",
        help_text="Campaigns are grouped by client, and its name goes on what you send it.",
        max_length=LONGEST_NAME,
        required=False,
    )

    def offer_clients(self, team: Team) -> None:
        self._clients_team = team
        clients = Client.objects.filter(team=team).defer("logo")
        self.clients = {str(each.pk): each for each in sorted(clients, key=Client.order)}
        field: Any = self.fields["client"]
        field.choices = [("", "No client"), *self.clients.items(), (_NEW, "A new client…")]
        if not self.clients:  # Then the page has nothing to choose from, and only asks for a name.
            self.fields["new_client"].label = "Client (optional)"

    def clean(self) -> dict[str, Any]:
        super().clean()
        chosen, name = self.cleaned_data.get("client", ""), self.cleaned_data.get("new_client")
        self.cleaned_data["client"] = self.clients.get(chosen)
        if name and (chosen == _NEW or "client" not in self.data):
            self.cleaned_data["client"] = Client(team=self._clients_team, name=name)
        elif chosen == _NEW and "new_client" not in self.errors:
            self.add_error("new_client", 'Name the new client, or choose "No client".')
        return self.cleaned_data
