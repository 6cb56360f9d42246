using ClusterMcd.Clustering;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace ClusterMcd.Comparison;

/// <summary>
/// ML.NET's own trainer at its best: all threads, rows already in memory, and centered so that its floats keep their digits.
/// </summary>
internal static class StockKMeans
{
    public static Func<CancellationToken, double[][]> Prepare(RowMatrix rows, ClusteringOptions options)
    {
        double[] mean = new ClusterModel([new double[rows.Columns]]).Label(rows).Means().Means[0];
        var examples = new Example[rows.Count];
        for (int row = 0; row < examples.Length; row++)
        {
            examples[row] = new() { Features = new float[rows.Columns], Weight = (float)rows.WeightOf(row) };
            ReadOnlySpan<double> values = rows[row];
            for (int column = 0; column < rows.Columns; column++)
                examples[row].Features[column] = (float)(values[column] - mean[column]);
        }

        var ml = new MLContext(options.Seed);
        SchemaDefinition definition = SchemaDefinition.Create(typeof(Example));
        definition[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, rows.Columns);
        IDataView data = ml.Data.LoadFromEnumerable(examples, definition);
        KMeansTrainer trainer = ml.Clustering.Trainers.KMeans(
            new KMeansTrainer.Options
            {
                NumberOfClusters = options.Clusters,
                NumberOfThreads = options.Threads ?? Environment.ProcessorCount,
                ExampleWeightColumnName = rows.HasWeights ? nameof(Example.Weight) : null,
            }
        );

        return _ =>
        {
            VBuffer<float>[]? centroids = null;
            trainer.Fit(data).Model.GetClusterCentroids(ref centroids, out int k);
            return
            [
                .. centroids
                    .Take(k)
                    .Select(centroid => centroid.DenseValues().Select((value, column) => value + mean[column]).ToArray()),
            ];
        };
    }

    private sealed class Example
    {
        public float[] Features { get; set; } = [];

        public float Weight { get; set; }
    }
}
