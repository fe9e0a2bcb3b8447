import pytest

from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError


@pytest.fixture
def load(tmp_path):
    def load(text, **environ):
        (tmp_path / "dispatch.toml").write_text(text)
        (tmp_path / "secret").write_text("0123456789abcdef\n", encoding="utf-8-sig")
        return load_config(Sources(file=tmp_path / "dispatch.toml", environ=environ))

    return load


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('broker.listen = "0.0.0.0:1883"', "broker.listen: beyond loopback"),
        ('broker.users = [{ name = "a", password = "b" }]', "broker.users: set mqtt.username"),
        ('mqtt.password = "b"', "mqtt.username: is needed"),
        ('mqtt = { url = "mqtt://a", ca_file = "secret" }', "mqtt.url: must be mqtts://"),
        ('mqtt = { url = "mqtts://a", ca_file = "secret" }', "unencrypted PEM"),
        ('mqtt = { url = "mqtts://a", ca_file = "gone" }', "mqtt.ca_file: there is no file"),
        ("mqtt.url = []", "at least one broker"),
        ('broker.cert_file = "secret"', "both cert_file and key_file"),
        ('web.secret_file = "gone"', "web.secret_file: "),
    ],
)
def test_what_is_unsafe_or_cannot_work_is_refused(load, text, words):
    with pytest.raises(InputError, match=words):
        load(text)


def test_secrets_come_from_files_or_the_environment_and_are_never_shown(load):
    text = 'mqtt.url = ["mqtts://one", "mqtts://own:word@two:1"]\nweb.secret_file = "secret"'
    config = load(text, DISPATCH_MQTT__USERNAME="u", DISPATCH_MQTT__PASSWORD_FILE="secret")
    nodes = config.broker, *config.broker.others
    assert [(n.username, n.password) for n in nodes] == [("u", "0123456789abcdef"), ("own", "word")]
    assert (config.settings.web.secret, str(config.broker)) == (
        "0123456789abcdef",
        "one:8883, two:1",
    )
    assert not [word for word in ("0123", "word@") if word in repr((config.settings, nodes))]


def test_with_passwords_the_embedded_broker_may_listen_anywhere(load):
    config = load('broker.listen = "0.0.0.0:1999"\nmqtt = { username = "a", password = "b" }')
    assert str(config.broker) == "127.0.0.1:1999"
