"""The headers that tell a browser what our pages may do, and what others may do with them."""

from urllib.parse import urlsplit

from dispatch.config.web import WebSettings


def security_headers(settings: WebSettings) -> dict[str, str]:
    tiles = urlsplit(settings.tiles or "")
    images = ["'self'", "data:", *([f"{tiles.scheme}://{tiles.netloc}"] if settings.tiles else [])]
    policy = {
        "default-src": "'none'",
        "script-src": "'self'",
        "style-src": "'self'",
        "connect-src": "'self'",
        "img-src": " ".join(images),
        "base-uri": "'none'",
        "form-action": "'none'",
        "frame-ancestors": "'none'",
    }
    return {
        "Content-Security-Policy": "; ".join(f"{name} {value}" for name, value in policy.items()),
        "Cross-Origin-Opener-Policy": "same-origin",
        "Cross-Origin-Resource-Policy": "same-origin",
        "Referrer-Policy": "no-referrer",
        "Server": "dispatch",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
    }
