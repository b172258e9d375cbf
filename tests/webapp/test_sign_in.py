from tests.webapp.member import text


def test_sign_in_ignores_the_case_of_the_email_but_not_of_the_password(client, owner):
    owner.user.set_password("tall green tea")
    owner.user.save()

    def attempt(password):
        return client.post("/sign-in/", {"username": "Owner@Example.com", "password": password})

    assert "don't match" in text(attempt("Tall green tea"))
    assert attempt("tall green tea").url == "/"


def test_signing_out_ends_the_session(owner):
    owner.post("/sign-out/")
    assert owner.get("/").url.startswith("/sign-in/")


def test_before_any_account_the_page_points_at_the_printed_link(client, db):
    assert "no account yet" in text(client.get("/sign-in/"))
