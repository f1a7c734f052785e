FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PORT=8050
WORKDIR /app

COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt

COPY app.py .
COPY assets assets
COPY mgsir mgsir
RUN python -m compileall -q mgsir && useradd --create-home --uid 10001 mgsir
USER mgsir

EXPOSE 8050
CMD ["gunicorn", "app:server", "--config", "mgsir/api/gunicorn_settings.py"]
