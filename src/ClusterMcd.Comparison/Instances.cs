using ClusterMcd.Analysis;
using ClusterMcd.Analysis.Advising;
using ClusterMcd.Analysis.Input;
using ClusterMcd.Clustering;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Features;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Comparison;

/// <summary>One line of a file of reference costs.</summary>
public sealed record ReferenceCost(string Instance, Objective Objective, int K, double Value, bool InSuite);

/// <summary>
/// Reads what a comparison runs on: a user's table with its classes, or a folder of instances with reference costs.
/// </summary>
public static class Instances
{
    /// <summary>
    /// Reads a table's rows and classes. The class column is left out of the fit. A row without a class gets −1.
    /// </summary>
    public static (RowMatrix Rows, int[]? Classes) Load(
        string path,
        DataRequest request,
        Objective objective,
        string? classColumn,
        Action<Message> note
    )
    {
        using ITable table = ITable.Open(path, request.Format);
        int column = classColumn is null ? -1 : ColumnChoice.Require(table.Name, table.Names, classColumn, "--class");
        ColumnRequest wanted =
            column < 0 ? request.Columns : request.Columns with { Exclude = [.. request.Columns.Exclude, table.Names[column]] };
        LocalData data = LocalData.Load(table, request with { Columns = wanted }, objective, note);
        foreach (Advice advice in new Advisor(data, new HashSet<Setting> { Setting.Places }).OnData)
            note(advice.Text);
        if (column < 0)
            return (data.Sample, null);

        int[] classes = new int[data.Sample.Count];
        var numbers = new Dictionary<string, int>();
        data.ForEachRow(
            (row, reader) =>
                classes[row] =
                    reader.TextAt(column) is { Length: > 0 } name
                    && name is not ("NA" or "NaN" or "?")
                    && !table.Missing.Added.Contains(name)
                        ? (numbers.TryAdd(name, numbers.Count) ? numbers.Count - 1 : numbers[name])
                        : -1
        );
        return (data.Sample, classes);
    }

    /// <summary>Finds an instance's file NAME.csv, in the folder or in its subfolder instances.</summary>
    public static string PathOf(string folder, string instance) =>
        Array.Find([Path.Join(folder, instance + ".csv"), Path.Join(folder, "instances", instance + ".csv")], File.Exists)
        ?? throw new DataException($"The records name the instance {Text.Quote(instance)}, but {folder} has no {instance}.csv.");

    /// <summary>
    /// Reads reference costs from the columns instance, k and value; optionally objective, and suite with 1 for the records that
    /// --suite keeps.
    /// </summary>
    public static List<ReferenceCost> ReadRecords(string path)
    {
        using ITable table = ITable.Open(path, new(HasHeader: true));
        int Required(string name) => ColumnChoice.Require(path, table.Names, name, "the format of --records");
        int instance = Required("instance");
        int k = Required("k");
        int value = Required("value");
        int objective = Column.Find(table.Names, "objective");
        int suite = Column.Find(table.Names, "suite");

        List<ReferenceCost> records = [];
        using IRowCursor reader = table.ReadRows();
        while (reader.Read())
        {
            records.Add(
                new(
                    reader.TextAt(instance),
                    objective < 0
                        ? Objective.KMeans
                        : Names.Parse<Objective>(reader.TextAt(objective))
                            ?? throw reader.Error(objective, "this is no objective."),
                    reader.NumberAt(k) is >= 1 and <= ClusteringOptions.MaxClusters and double count && double.IsInteger(count)
                        ? (int)count
                        : throw reader.Error(k, "k must be a whole number from 1 to 65536."),
                    reader.NumberAt(value) is >= 0 and double cost
                        ? cost
                        : throw reader.Error(value, "the reference cost must be a number of at least 0."),
                    suite < 0 || reader.NumberAt(suite) == 1
                )
            );
        }

        return records;
    }
}
