using ClusterMcd.Clustering;

namespace ClusterMcd.Cli.Hosting;

/// <summary>
/// Reading a file uses one core. Meanwhile another runs a tiny fit, so that the vector kernels, which only the JIT can
/// compile, and the engine's types are ready when the rows are.
/// </summary>
internal static class WarmUp
{
    public static void Start(ClusteringOptions options)
    {
        if ((options.Threads ?? Environment.ProcessorCount) < 2)
            return;
        _ = Task.Run(() =>
        {
            double[] values = new double[128];
            for (int i = 0; i < values.Length; i++)
                values[i] = Math.Sin(i * i + 1);
            Clusterer.Fit(
                new RowMatrix(values, 2),
                new()
                {
                    Clusters = 4,
                    Objective = options.Objective,
                    Shape = options.Shape == Shape.Oval ? Shape.Oval : Shape.Round,
                    Threads = 1,
                }
            );
        });
    }
}
