FROM python:3.13-slim

ENV PIP_NO_CACHE_DIR=1 \
    PIP_DISABLE_PIP_VERSION_CHECK=1 \
    PYTHONUNBUFFERED=1 \
    SEEDWISE_HOME=/data \
    NUMBA_CACHE_DIR=/var/cache/seedwise

# The requirements come first, so that a change to the code does not install them again.
COPY requirements.txt /source/
RUN pip install -r /source/requirements.txt
COPY . /source/
RUN pip install --no-deps /source

# A new volume takes its owner from the folder on which it is mounted.
RUN useradd --uid 1000 --create-home seedwise \
    && install -d -o seedwise -g seedwise -m 700 "$SEEDWISE_HOME" "$NUMBA_CACHE_DIR"
USER seedwise
WORKDIR /home/seedwise

# Spares the first job the compiling. On another kind of processor, a worker compiles again.
RUN python -m webapp.cli.warm_up

EXPOSE 8000
CMD ["seedwise", "web", "--host", "0.0.0.0", "--port", "8000"]
