using System.CommandLine;
using ClusterMcd.Cli.Flags;
using ClusterMcd.Cli.Hosting;
using ClusterMcd.Cli.Printing;
using ClusterMcd.Clustering;
using ClusterMcd.Comparison;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Cli.Commands;

internal sealed class CompareCommand : ExampledCommand
{
    private readonly Argument<string> source = new("FILE|FOLDER")
    {
        Description = "A table, or with --records a folder of tables.",
    };
    private readonly Option<int?> clusters = Flag.Whole("-k", "The number of clusters, for a table.", 1);
    private readonly Option<string?> classes = Flag.Path(
        "--class",
        "COLUMN",
        "Known classes, to measure agreement with. The column is not clustered."
    );
    private readonly Option<string?> records = Flag.Path(
        "--records",
        "RECORDS.csv",
        "Reference costs, in the columns instance, objective, k and value."
    );
    private readonly Option<bool> suite = new("--suite")
    {
        Description = "Runs only the records that have 1 in their column suite.",
    };
    private readonly Option<Objective?> objective = Flag.Choice<Objective>(
        "--objective",
        "What to minimize, or which records to run. Default: kmeans, or all records."
    );
    private readonly Option<Shape?> shape = Flag.Choice<Shape>(
        "--shape",
        "Also runs mcd with this shape. Its cost is higher, so give --class to see what it finds."
    );
    private readonly Option<string[]> methods = Flag.List(
        "--methods",
        "A,B",
        "Which to run. Default: mcd-fast, mcd, mcd-thorough, lloyd, lloyd-10, lloyd-timed, hartigan, mlnet. "
            + "There are also mcd-oval, mcd-free and mcd-auto."
    );
    private readonly Option<int?> seeds = Flag.Whole("--seeds", "The runs of each method. Default: 3.", 1);
    private readonly Option<int?> seed = Flag.Whole("--seed", "The first seed. Default: 1.", int.MinValue);
    private readonly Option<int?> threads = SearchFlags.Threads();
    private readonly Option<string?> report =
        Flag.Output("--report", "REPORT.html", "Writes a page that plots cost against time.");
    private readonly Option<bool> json = new("--json") { Description = "Prints the result as JSON." };
    private readonly DataFlags data = new();

    public CompareCommand(CancellationToken cancellation)
        : base(
            "compare",
            "Runs codifferential descent beside k-means on the same data.",
            "compare iris.csv -k 3 --class species --report comparison.html",
            "compare instances --records records.csv --methods mcd,lloyd-10"
        )
    {
        Add(source);
        AddGroup("The comparison", clusters, classes, objective, shape, methods, seeds, seed, threads);
        AddGroup("A folder of instances", records, suite);
        AddGroup("What to write", report, json);
        AddGroup("What to cluster", data.Columns);
        AddGroup(FormatTitle, data.Format.All);
        SetAction(parsed => Run(parsed, cancellation));
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(source);
        string? recordsPath = parsed.GetValue(records);
        string? reportPath = parsed.GetValue(report);
        if (recordsPath is null && Directory.Exists(path))
            throw new UsageException("A folder needs --records.");
        if (recordsPath is null == parsed.GetValue(clusters) is null)
            throw new UsageException("Give either -k for a table, or --records for a folder.");
        if (recordsPath is not null && parsed.GetValue(classes) is not null)
            throw new UsageException("--class goes with a table, not with --records.");
        var contest = new Contest(ChooseMethods(parsed), parsed.GetValue(seeds) ?? 3, ProcessMemory.Collect, cancellation);
        var options = new ClusteringOptions
        {
            Clusters = parsed.GetValue(clusters) ?? 1,
            Objective = parsed.GetValue(objective) ?? UsualObjective(parsed),
            Seed = parsed.GetValue(seed) ?? 1,
            Threads = parsed.GetValue(threads),
        };
        RequireShapes(parsed, options);
        OutputFile.Check([reportPath], [path, recordsPath]);

        ComparisonOutput output = Terminal.WithProgress(show =>
        {
            if (recordsPath is not null)
                return ComparisonOutput.OfMany(path, RunRecords(parsed, recordsPath, contest, options, show));
            (RowMatrix rows, int[]? known) = Instances.Load(
                path,
                data.Read(parsed),
                options.Objective,
                parsed.GetValue(classes),
                Terminal.Note
            );
            contest.Progress = (method, share) => show?.Invoke(() => method, share);
            return ComparisonOutput.OfOne(contest.Run(Path.GetFileName(path), rows, options, known));
        });

        foreach (string failure in output.Failures)
            Terminal.Note(failure);
        if (parsed.GetValue(json))
            OutputFile.Write("-", output.WriteJson);
        else
            Console.Out.Write(output.Text);
        if (reportPath is not null)
            OutputFile.Write(reportPath, output.WriteReport);
        return ExitCode.Success;
    }

    private List<ContestResult> RunRecords(
        ParseResult parsed,
        string recordsPath,
        Contest contest,
        ClusteringOptions options,
        Action<Func<string>, double>? show
    )
    {
        ReferenceCost[] wanted =
        [
            .. Instances
                .ReadRecords(recordsPath)
                .Where(record =>
                    (parsed.GetValue(objective) ?? record.Objective) == record.Objective
                    && (record.InSuite || !parsed.GetValue(suite))
                ),
        ];
        if (wanted.Length == 0)
            throw new DataException($"{recordsPath} has no record to run.");

        // A missing file must not surface only after an hour of other instances.
        string[] paths = Array.ConvertAll(wanted, record => Instances.PathOf(parsed.GetRequiredValue(source), record.Instance));
        OutputFile.Check([parsed.GetValue(report)], paths);
        List<ContestResult> results = [];
        foreach ((ReferenceCost record, string path) in wanted.Zip(paths))
        {
            contest.Progress = (method, share) =>
                show?.Invoke(
                    () => $"{Text.Printable(record.Instance)}, k = {record.K}: {method}",
                    (results.Count + share) / wanted.Length
                );
            RowMatrix rows = Instances.Load(path, data.Read(parsed), record.Objective, null, _ => { }).Rows;
            results.Add(
                contest.Run(
                    record.Instance,
                    rows,
                    options with
                    {
                        Clusters = record.K,
                        Objective = record.Objective,
                    },
                    reference: record.Value
                )
            );
        }

        return results;
    }

    private Method[] ChooseMethods(ParseResult parsed)
    {
        Method[] known = [.. Method.Ablations, .. Method.All, .. Method.Shapes];
        HashSet<string> names =
        [
            .. (parsed.GetValue(methods) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)),
        ];
        if (names.Except(known.Select(method => method.Name)).FirstOrDefault() is { } unknown)
            throw new UsageException(
                $"--methods has {Text.Quote(unknown)}, but the methods are {Text.List(known.Select(method => method.Name))}."
            );
        if (names.Contains(Method.Timed))
            names.Add(Method.Default);
        if (names.Count == 0)
            names.UnionWith(Method.All.Select(method => method.Name));
        if (parsed.GetValue(shape) is { } added)
            names.Add(Method.NameOf(added));
        return Array.FindAll(known, method => names.Contains(method.Name));
    }

    /// <summary>Refuses a shape that the objective does not have, before any other method has run.</summary>
    private void RequireShapes(ParseResult parsed, ClusteringOptions options)
    {
        HashSet<string> names = [.. ChooseMethods(parsed).Select(method => method.Name)];
        try
        {
            foreach (Shape each in ((Shape[])[Shape.Oval, Shape.Free]).Where(each => names.Contains(Method.NameOf(each))))
                (options with { Shape = each }).Validate(weighted: false);
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }
    }

    private Objective UsualObjective(ParseResult parsed) =>
        data.Read(parsed) is { Columns.Places: null } wanted
            ? SearchFlags.UsualObjective(wanted)
            : throw new UsageException("compare takes no --geo: the methods that it compares with know only flat space.");
}
