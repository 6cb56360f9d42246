using Microsoft.ML;
using Microsoft.ML.Runtime;

namespace ClusterMcd.ML.Logging;

/// <summary>
/// Writes to <see cref="MLContext.Log"/>. A catalog knows its context only internally, so another version may leave this silent.
/// </summary>
internal sealed class TrainerLog(ClusteringCatalog.ClusteringTrainers catalog)
{
    private readonly IHostEnvironment? context =
        catalog.GetType().GetInterface("IInternalCatalog")?.GetProperty("Environment")?.GetValue(catalog) as IHostEnvironment;

    public void Info(string message) => Send(channel => channel.Info(MessageSensitivity.None, message));

    public void Warn(string message) => Send(channel => channel.Warning(MessageSensitivity.None, message));

    private void Send(Action<IChannel> write)
    {
        using IChannel? channel = context?.Register(nameof(McdTrainer)).Start("Training");
        if (channel is not null)
            write(channel);
    }
}
