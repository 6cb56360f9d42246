using ClusterMcd.Clustering.Fitting;
using ClusterMcd.Clustering.Shapes.Ovals;
using ClusterMcd.Clustering.Storage;

namespace ClusterMcd.Benchmarks;

/// <summary>Scores labelings of any origin by the function that a fit of ovals minimizes, with its guards.</summary>
internal static class OvalScores
{
    /// <summary>
    /// Prints for each column of labels, which count from 0, the cost of the best ovals for them, up to a constant.
    /// </summary>
    public static void Print(string rowsPath, string labelsPath, int k)
    {
        double[][] table = Read(rowsPath);
        var source = new DoubleRows([.. table.SelectMany(row => row)], table[0].Length);
        var options = new Clustering.ClusteringOptions { Clusters = k };
        FitContext context = FitSetup.Create(options, source).Context;
        var rows = new StandardRows(source, ColumnScale.Of(source));
        OvalObjective objective = new OvalSearch(context, rows, options, options.StartDeadline(default)).Objective;
        var assignment = new OvalAssignment(context, new(rows, context.Runner), objective);

        double[][] labelings = Read(labelsPath);
        for (int column = 0; column < labelings[0].Length; column++)
            Console.WriteLine(assignment.PointAt([.. labelings.Select(row => (int)row[column])], k).Cost);
    }

    private static double[][] Read(string path) =>
        [.. File.ReadLines(path).Skip(1).Select(line => Array.ConvertAll(line.Split(','), double.Parse))];
}
