using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using PuppeteerSharp;

namespace StreamCarbon.Tests.Harness;

/// <summary>The report in real headless Chromium, worked with the mouse and the keyboard.</summary>
internal sealed class ReportTab(IBrowser browser, IPage page) : IAsyncDisposable
{
    private static readonly string[] Programs = ["chromium", "chromium-browser", "google-chrome"];
    private static readonly int PatienceMs = (int)Patience.TotalMilliseconds;

    /// <summary>Longer than plotly.js waits between two looks at the pointer, or for a double click.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    /// <summary>Exceptions, errors on the console, and dialogs.</summary>
    public ConcurrentQueue<string> Complaints { get; } = [];

    public ConcurrentQueue<string> Requests { get; } = [];

    public IPage Page => page;

    /// <summary>Skips the test if there is no browser.</summary>
    public static async Task<ReportTab> StartAsync()
    {
        string? program = Programs.Select(ChildProcess.Find).FirstOrDefault(path => path is not null);
        Assert.SkipWhen(program is null, $"None of {string.Join(", ", Programs)} is on the path.");

        // Chromium's sandbox does not start as root.
        IBrowser browser = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = program,
            Args = ["--disable-gpu", "--disable-component-update", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[]],
            DefaultViewport = new ViewPortOptions { Width = 1280, Height = 1200 },
            Timeout = PatienceMs,
        });
        var tab = new ReportTab(browser, await browser.NewPageAsync());
        tab.Page.DefaultTimeout = tab.Page.DefaultNavigationTimeout = PatienceMs;
        tab.Page.PageError += (_, error) => tab.Complaints.Enqueue(error.Message);
        tab.Page.Dialog += (_, dialog) => tab.Complaints.Enqueue(dialog.Dialog.Message);
        tab.Page.Request += (_, request) => tab.Requests.Enqueue(request.Request.Url);
        tab.Page.Console += (_, entry) =>
        {
            if (entry.Message.Type == ConsoleType.Error)
            {
                tab.Complaints.Enqueue(entry.Message.Text);
            }
        };
        return tab;
    }

    public async Task OpenAsync(string address, long commit)
    {
        await page.GoToAsync(address);
        await ShowsAsync(commit);
    }

    public Task ShowsAsync(long commit) => SaysAsync($"body[data-commit='{commit}']", "");

    /// <summary>Waits until there is such an element, with this in its text.</summary>
    public async Task SaysAsync(string selector, string text)
    {
        const string Says = "(selector, text) => document.querySelector(selector)?.textContent.includes(text) ?? false";
        var waited = Stopwatch.StartNew();
        while (!await page.EvaluateFunctionAsync<bool>(Says, selector, text))
        {
            Assert.True(waited.Elapsed < Patience, $"{selector} never said \"{text}\". {string.Join(' ', Complaints)}");
            await Task.Delay(50, Cancellation);
        }
    }

    public Task<string> TextAsync(string selector) =>
        page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).textContent", selector);

    public Task<string[]> TextsAsync(string selector) =>
        page.EvaluateFunctionAsync<string[]>(
            "selector => [...document.querySelectorAll(selector)].map(each => each.textContent)", selector);

    public async Task SlideAsync(int years)
    {
        await page.FocusAsync("#year");
        for (int step = 0; step < Math.Abs(years); step++)
        {
            await page.Keyboard.PressAsync(years < 0 ? "ArrowLeft" : "ArrowRight");
        }
    }

    /// <summary>Moves onto a cell of the <see cref="SmallWorld"/>, whose 0.8 degrees fill the map's frame.</summary>
    public async Task<(decimal X, decimal Y)> PointAsync(double lat, double lon)
    {
        await page.Mouse.MoveAsync(0, 0);
        await Task.Delay(Pause, Cancellation);
        BoundingBox frame = await (await page.QuerySelectorAsync("#map .nsewdrag")).BoundingBoxAsync();
        (decimal x, decimal y) = (frame.X + (frame.Width * (decimal)(lon / 0.8)), frame.Y + (frame.Height * (decimal)(1 - (lat / 0.8))));
        await page.Mouse.MoveAsync(x, y);
        await Task.Delay(Pause, Cancellation);
        return (x, y);
    }

    /// <summary>On a busy machine a click is now and then lost, so this clicks again as a reader would, three times at most.</summary>
    public async Task ClickAsync(double lat, double lon)
    {
        for (int click = 1; click <= 3; click++)
        {
            (decimal x, decimal y) = await PointAsync(lat, lon);
            await page.Mouse.ClickAsync(x, y);
            await Task.Delay(click * Pause, Cancellation);
            if ((await TextAsync("#cell-title")).Contains("at lat"))
            {
                return;
            }
        }

        Assert.Fail($"Three clicks chose no cell. {string.Join(' ', Complaints)}");
    }

    /// <summary>From the table of the cell that was clicked.</summary>
    public async Task<double> CellValueAsync(string label)
    {
        string[] cells = await TextsAsync("#cell-table td");
        Assert.Contains(label, cells);
        return double.Parse(cells[Array.IndexOf(cells, label) + 1], CultureInfo.InvariantCulture);
    }

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
