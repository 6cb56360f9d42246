using ClusterMcd.ML.Logging;
using ClusterMcd.ML.Steps;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace ClusterMcd.ML;

/// <summary>
/// A fitted model. ML.NET lets only its own transformers be saved, so this one stands for a chain of stock steps, and loading
/// returns that chain. Use <see cref="McdExtensions.GetMcdCenters"/> on it.
/// </summary>
public sealed class McdTransformer : ISingleFeaturePredictionTransformer<McdModelParameters>
{
    private readonly ITransformer steps;
    private readonly Lazy<ITransformer> saved;

    internal McdTransformer(McdModelParameters model, string featureColumn, DataViewSchema schema, TrainerLog log)
    {
        Model = model;
        FeatureColumnName = featureColumn;
        FeatureColumnType = schema[featureColumn].Type;
        if (model.SuitsStockScorer)
        {
            saved = new(steps = KMeansSteps.Build(model.Centers, featureColumn, FeatureColumnType, log.Warn));
            return;
        }

        var table = CenterTable.Pack(model.Clusters);
        steps = MappingSteps.BuildAnnotated(table, featureColumn, schema);
        saved = new(() => MappingSteps.BuildSavable(table, featureColumn, FeatureColumnType));
    }

    /// <summary>The centers, sizes, cost, status and trace.</summary>
    public McdModelParameters Model { get; }

    /// <inheritdoc/>
    public string FeatureColumnName { get; }

    /// <inheritdoc/>
    public DataViewType FeatureColumnType { get; }

    /// <inheritdoc/>
    public bool IsRowToRowMapper => true;

    /// <summary>The model as the stock trainer would return it.</summary>
    /// <exception cref="InvalidCastException">The objective is not k-means, or the clusters are not round.</exception>
    public static implicit operator ClusteringPredictionTransformer<KMeansModelParameters>(McdTransformer transformer) =>
        transformer.steps as ClusteringPredictionTransformer<KMeansModelParameters>
        ?? (ClusteringPredictionTransformer<KMeansModelParameters>)transformer.Model.ToStock(transformer.FeatureColumnName);

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => steps.GetOutputSchema(Checked(inputSchema));

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => steps.GetRowToRowMapper(Checked(inputSchema));

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        Checked(input.Schema);
        return steps.Transform(input);
    }

    void ICanSaveModel.Save(ModelSaveContext ctx) => saved.Value.Save(ctx);

    private DataViewSchema Checked(DataViewSchema schema) =>
        FeatureColumnType.Equals(schema.GetColumnOrNull(FeatureColumnName)?.Type)
            ? schema
            : throw new ArgumentOutOfRangeException(
                nameof(schema),
                $"The feature column '{FeatureColumnName}' must be {FeatureColumnType}, but it is "
                    + $"{schema.GetColumnOrNull(FeatureColumnName)?.Type.ToString() ?? "missing"}."
            );
}
