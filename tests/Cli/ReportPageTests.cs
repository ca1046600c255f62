using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Cli;

public sealed class ReportPageTests : IDisposable
{
    private const string Markup = "</script><img id=planted src=x onerror=alert(1)><b>& co</b>";

    /// <summary>The page shows six digits of 32-bit numbers.</summary>
    private const double Precision = 1e-5;

    private readonly TestProject project = new();

    public ReportPageTests()
    {
        File.WriteAllText(project["zones.geojson"], SmallWorld.Zones.Replace("north-west", Markup));
        project.Change(("zones.file", "zones.geojson"), ("project.description", Markup), ("alerts.emission_mgc", "20000"))
            .Send(SmallWorld.Everything)
            .Send(Wire.Loss("asked for", 0.55, 0.25, 2001, 1234));
    }

    [Fact]
    public async Task Offline_a_click_after_moving_the_slider_gives_what_query_gives_and_markup_stays_text()
    {
        await using ReportTab tab = await ReportTab.StartAsync();
        await project.RunAsync();
        (await project.ToolAsync("report")).Succeeded();
        string address = new Uri(project.Folder.Report).AbsoluteUri;
        await tab.Page.SetOfflineModeAsync(true);

        await tab.OpenAsync(address, commit: 1);
        Assert.Contains("Carbon stock, 2002", await tab.TextsAsync("#figures .caption"));
        await tab.SlideAsync(years: +1);
        Assert.Contains("Carbon stock, 2003 (carried)", await tab.TextAsync("#figures"));
        await tab.SlideAsync(years: -2);
        await tab.ClickAsync(0.55, 0.25);

        Assert.Equal("2001", await tab.TextAsync("#year-shown"));
        Assert.Equal("Cell at lat 0.55, lon 0.25", await tab.TextAsync("#cell-title"));
        foreach ((string label, string column) in ((string, string)[])
            [("Stock", "carbon_mgc"), ("Its SD", "carbon_sd_mgc"), ("Clearing", "clearing_mgc"), ("Net flux", "net_mgc")])
        {
            Assert.Equal(1, await tab.CellValueAsync($"{label}, MgC") / await QueryAsync(column, 2001), Precision);
        }

        // The label beside the pointer reads the map itself, to four digits.
        await tab.Page.SelectAsync("#layer", "clearing");
        await tab.PointAsync(0.55, 0.25);
        await tab.SaysAsync("#map .hoverlayer", "MgC/ha/yr");
        double shown = double.Parse((await tab.TextAsync("#map .hoverlayer")).Split(' ')[0], CultureInfo.InvariantCulture);
        Assert.Equal(1, shown / await QueryAsync("clearing_mgc / stocks.area_ha", 2001), 1e-3);

        await tab.Page.SelectAsync("#zone", Markup);
        Assert.Equal(Markup, await tab.TextAsync("#title"));
        Assert.Contains(Markup, await tab.TextsAsync("#zone option"));
        Assert.Equal(Markup, await tab.TextAsync("#totals-section .zone-name"));
        Assert.Contains($"Emissions in {Markup} for 2001", await tab.TextAsync("#messages"));
        Assert.Empty(await tab.TextsAsync("#planted"));
        Assert.Equal([address], tab.Requests.Where(request => !request.StartsWith("data:", StringComparison.Ordinal)));
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task The_live_page_shows_a_new_loss_its_alert_and_a_reject_without_being_reloaded()
    {
        await using ReportTab tab = await ReportTab.StartAsync();
        await project.RunAsync();
        using var follower =
            ChildProcess.Tool("run", "--follow", "--listen", "0", "--log-format", "json", "--project", project.Folder.Root);
        await follower.LogsAsync("listening");
        var address = new Uri((string)JsonNode.Parse(follower.Error.Split('\n')[0])!["address"]!);
        await tab.OpenAsync(address.AbsoluteUri, commit: 1);
        await tab.ClickAsync(0.55, 0.25);
        Assert.Equal(0, await tab.CellValueAsync("Clearing, MgC"));
        Assert.DoesNotContain("for 2004", await tab.TextAsync("#messages"));

        project.Send(Wire.Loss("new", 0.55, 0.25, 2004, 3000), new Wire(Topic.ForestLoss, "bad", Markup));
        await tab.ShowsAsync(commit: 2);

        Assert.Equal(1, await tab.CellValueAsync("Clearing, MgC") / await QueryAsync("clearing_mgc", 2004), Precision);
        Assert.Single(await tab.TextsAsync(".alert"), alert => alert.Contains("the whole project for 2004 passed 20,000 MgC"));
        Assert.Contains(Markup, await tab.TextsAsync("#rejects td"));
        Assert.Empty(await tab.TextsAsync("#planted"));
        await tab.SaysAsync("#lag", "yet: none");
        Assert.Empty(tab.Complaints);

        using var http = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = address };
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await http.PostAsync("/live/report", null, Cancellation)).StatusCode);
        http.DefaultRequestHeaders.Host = "elsewhere.example";
        Assert.Equal(HttpStatusCode.Forbidden, (await http.GetAsync("/live/report", Cancellation)).StatusCode);

        (await follower.TerminateAsync()).Succeeded();
        await tab.SaysAsync("#live", "Not live");
    }

    public void Dispose() => project.Dispose();

    private async Task<double> QueryAsync(string value, int year)
    {
        string sql = $"SELECT {value} FROM stocks JOIN fluxes USING (cell_id, year, lat, lon) "
            + $"WHERE year = {year} AND round(lat, 2) = 0.55 AND round(lon, 2) = 0.25";
        return JsonSerializer.Deserialize<double>((await project.ToolAsync("query", sql, "--format", "csv")).Succeeded().Split('\n')[1]);
    }
}
