from datetime import timedelta
from typing import Any, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from webapp.teams.hashing import digest, new_secret


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        # SQLite folds the case of ASCII letters only, so emails are also stored in lower case.
        return self.get(email__iexact=(username or "").lower())


class User(AbstractBaseUser):
    """Someone who signs in. A user belongs to one team, and goes when removed from it."""

    email = models.EmailField(unique=True)

    USERNAME_FIELD = "email"
    objects = UserManager()

    class Meta:
        constraints = [models.UniqueConstraint(Lower("email"), name="one_email_in_any_case")]


class Team(models.Model):
    name = models.CharField(max_length=100)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class Membership(models.Model):
    class Role(models.TextChoices):
        OWNER = "owner"
        ANALYST = "analyst"
        VIEWER = "viewer"

    team = models.ForeignKey(Team, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)
    wants_mail = models.BooleanField(default=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["team", "user"], name="one_membership")]

    def __str__(self) -> str:
        return f"{self.user} in {self.team}"

    @property
    def is_owner(self) -> bool:
        return self.role == self.Role.OWNER

    @property
    def may_edit(self) -> bool:
        return self.role in (self.Role.OWNER, self.Role.ANALYST)


class ApiToken(models.Model):
    """Lets a script act as a member. Only a hash of its secret is kept."""

    membership = models.ForeignKey(Membership, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    token_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name


class Link(models.Model):
    """A link that works until it is spent or expires. Only a hash of its token is kept."""

    token_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    # An owner's links must not outlive their say in the team.
    made_by = models.ForeignKey(Membership, models.CASCADE, null=True, related_name="+")

    class Meta:
        abstract = True

    @classmethod
    def issue(cls, life: timedelta, **fields: Any) -> str:
        """Make a link and give its token, which cannot be had again."""
        token, expires_at = new_secret(), timezone.now() + life
        cls._default_manager.create(token_hash=digest(token), expires_at=expires_at, **fields)
        return token

    def reissue(self) -> str:
        """Give the link a new token, in place of the one that it had."""
        token = new_secret()
        type(self)._default_manager.filter(pk=self.pk).update(token_hash=digest(token))
        return token

    @classmethod
    def unexpired(cls) -> models.QuerySet[Self]:
        return cls._default_manager.filter(expires_at__gt=timezone.now())

    @classmethod
    def find(cls, token: str) -> Self | None:
        return cls.unexpired().filter(token_hash=digest(token)).first()

    def spend(self) -> bool:
        """Use the link up. Of any number who try at once, one gets True."""
        deleted, _ = self.unexpired().filter(pk=self.pk).delete()
        return bool(deleted)


class Invitation(Link):
    """Makes one account: in its team or, if it has none, as the owner of a new one."""

    team = models.ForeignKey(Team, models.CASCADE, null=True, related_name="+")
    role = models.CharField(max_length=20, choices=Membership.Role, default=Membership.Role.OWNER)
    note = models.CharField(max_length=100, blank=True)

    def __str__(self) -> str:
        return f"Invitation until {self.expires_at}"


class ResetLink(Link):
    """Sets a new password for its user."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return f"Reset link for {self.user}"


class ResetRequest(models.Model):
    """A recent request for a reset by mail, kept only to count it."""

    email = models.EmailField()
    address = models.CharField(max_length=100)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Reset request for {self.email}"


class Owned(models.Model):
    """Something that one team can see and no other."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True


class Letter(Owned):
    """Mail that has yet to be sent. It is deleted once the mail server has taken it."""

    to = models.EmailField()
    subject = models.TextField()
    body = models.TextField()
    """Never with a secret link. That is made as the letter is sent, and ends it."""
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    resets_password = models.BooleanField(default=False)
    invitation = models.ForeignKey(Invitation, models.CASCADE, null=True, related_name="+")

    due_at = models.DateTimeField(null=True)
    """When it is tried next, or None once it has been given up on."""
    give_up_at = models.DateTimeField()
    tries = models.PositiveIntegerField(default=0)
    problem = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Letter to {self.to}"
