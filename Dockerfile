FROM python:3.12-slim

ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONUNBUFFERED=1

WORKDIR /source
COPY requirements.txt .
RUN pip install -r requirements.txt
COPY . .
RUN pip install --constraint requirements-dev.txt ".[redis]" \
    && useradd --create-home --uid 10001 socialfield

USER 10001
WORKDIR /home/socialfield
# The compiled code goes to this user's cache. On another kind of processor it compiles again at start.
RUN python -c "from socialfield.solvers import engine; engine.prepare()"

EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/health'); assert c.getresponse().status == 200"]
CMD ["socialfield", "serve", "--host", "0.0.0.0", "--no-browser"]
