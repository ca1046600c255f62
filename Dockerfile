FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli --configuration Release --output /app

# The ASP.NET image, because --listen uses its web server.
FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN ln -s /app/streamcarbon /usr/local/bin/streamcarbon && install -d -o "$APP_UID" /project
USER $APP_UID
WORKDIR /project
ENTRYPOINT ["streamcarbon"]
