using System.CommandLine;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using ClusterMcd.Analysis;
using ClusterMcd.Clustering;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Cli;

internal sealed class FitCommand : ExampledCommand
{
    private readonly Argument<string?> file = new("FILE")
    {
        Description = "A CSV or similar text table, a workbook, a Parquet, ARFF or NumPy file, or - for standard input.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly SearchFlags search = new();
    private readonly DataFlags data = new();
    private readonly Option<string?> labeled = Flag.Output(
        "--out",
        "LABELED.csv",
        "Writes the table with each row's cluster and distance, as Parquet if the name ends so."
    );
    private readonly Option<string?> centers = Flag.Output(
        "--centers",
        "CENTERS.csv",
        "Writes the centers, as a NumPy array or Parquet if the name ends in .npy or .parquet."
    );
    private readonly Option<string?> model = Flag.Output("--model", "MODEL.json", "Writes a model for the predict command.");
    private readonly Option<string?> report = Flag.Output(
        "--report",
        "REPORT.html",
        "Writes a page with plots and a profile of each cluster."
    );
    private readonly Option<bool> json = new("--json") { Description = "Prints the result as JSON." };
    private readonly GroupFlags group = new();
    private readonly CancellationToken cancellation;

    public FitCommand(CancellationToken cancellation)
        : base(
            "fit",
            "Finds clusters in a table.",
            "fit customers.csv --scale standard --report report.html",
            "fit customers.csv -k 5 --columns age,income --out labeled.csv --model model.json",
            "fit embeddings.npy -k 1024 --objective cosine --out labels.csv --centers centers.npy",
            "fit towns.csv -k 8 --objective weber --weight population --fixed depots.csv",
            "fit sensors.csv.gz -k 2..20 --outlier-distance 50 --effort thorough --time-limit 60 --json",
            "fit --membership 127.0.0.1:6379 -k 50 --model model.json"
        )
    {
        this.cancellation = cancellation;
        Add(file);
        foreach (
            Option option in (Option[])[.. search.All, labeled, centers, model, report, json, .. data.All, .. group.All]
        )
            Add(option);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        DataRequest wanted = data.Read(parsed);
        FitRequest request = search.Read(parsed, wanted.Columns.Weight is not null);
        string? path = parsed.GetValue(file);
        string?[] outputs = [parsed.GetValue(labeled), parsed.GetValue(centers), parsed.GetValue(model), parsed.GetValue(report)];
        group.RequireOneSource(parsed, hasFile: path is not null);
        if (outputs.Count(output => output == "-") + (parsed.GetValue(json) ? 1 : 0) > 1)
            throw new UsageException("Only one result can go to standard output.");
        if (path is null)
            RefuseOnWorkers(parsed, wanted, request);
        Flag.RequireTextName("--out", parsed.GetValue(labeled));
        OutputFile.Check(outputs, [path, request.InitialCentersPath, request.FixedCentersPath]);
        if (request.Options.OutlierDistance is not null && wanted.Scaling != Scaling.None)
            Terminal.Note("With --scale, the outlier distance is in scaled units, like the cost and the distance column.");

        WarmUp.Start(request.Options);
        long started = Stopwatch.GetTimestamp();
        using ITable? table = path is null ? null : ITable.Open(path, wanted.Format, cancellation);
        FitAnalysis fit = Terminal.WithProgress(show =>
        {
            Action<FitProgress>? progress = show is null
                ? null
                : at => show(() => $"fitting, cost {Text.Number(at.Step.Cost)}", at.Fraction);
            FitRequest watched = request with { Options = request.Options with { Progress = progress } };
            if (table is null)
                return OnWorkers(parsed, wanted, watched);
            LocalData rows = LocalData.Load(
                table,
                wanted with
                {
                    Threads = request.Options.Threads,
                },
                request.Options.Objective,
                Terminal.Note,
                share => show?.Invoke(() => "reading", share),
                cancellation
            );
            return Analyze(rows, new(watched, rows.Description));
        });
        return Finish(parsed, fit, Stopwatch.GetElapsedTime(started) - fit.Elapsed, table, request.Options.Threads, !outputs.Contains("-"));
    }

    private FitAnalysis Analyze(IFitData rows, FitPlan plan) => FitAnalysis.Run(rows, plan, Terminal.Note, cancellation);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private FitAnalysis OnWorkers(ParseResult parsed, DataRequest wanted, FitRequest request) =>
        FitOnWorkers.Run(group.Connect(parsed, cancellation), wanted, request, parsed.GetValue(centers), Analyze, cancellation);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RefuseOnWorkers(ParseResult parsed, DataRequest wanted, FitRequest request)
    {
        if (!Distributed.Coordinator.ShardedData.Supports(request.Options.Objective))
            throw new UsageException(
                $"A fit on workers supports kmeans, cosine and weber. A {Names.Of(request.Options.Objective)} center needs the rows themselves, and only sums leave a worker."
            );
        if (parsed.GetValue(labeled) is not null)
            throw new UsageException(
                "--out does not go with workers, since the rows stay there. Write --model, and run predict on each shard where it lies."
            );
        if (wanted.Format != new TableFormat())
            throw new UsageException(
                "Flags such as --delimiter, --header and --na, which say how a file is written, belong on each worker's command line."
            );
    }

    /// <summary>The small results come first, so that a full disk cannot lose a long fit. Ctrl-C during the fit stops none of them.</summary>
    private int Finish(ParseResult parsed, FitAnalysis fit, TimeSpan reading, ITable? table, int? threads, bool print)
    {
        bool interrupted = cancellation.IsCancellationRequested;
        if (parsed.GetValue(json))
            OutputFile.Write("-", stream => FitJson.Write(stream, fit, reading));
        else if (print)
            Console.Out.Write(FitSummary.Format(fit));

        Write(model, stream => ModelFile.Write(stream, fit.Model));
        if (parsed.GetValue(centers) is { } centersPath)
            CentersFile.Write(centersPath, fit.Model.Columns, fit.Model.Centers);
        Write(report, stream => Reports.FitReport.Write(stream, fit));
        if (parsed.GetValue(labeled) is { } labeledPath)
            new LabeledTable(table!, fit.Model, fit.Model.Features, threads).Write(labeledPath, CancellationToken.None);
        if (interrupted)
            Terminal.Note("Interrupted. These are the best centers so far.");
        return interrupted ? ExitCode.Interrupted : ExitCode.Success;

        void Write(Option<string?> option, Action<Stream> write)
        {
            if (parsed.GetValue(option) is { } path)
                OutputFile.Write(path, write);
        }
    }
}
