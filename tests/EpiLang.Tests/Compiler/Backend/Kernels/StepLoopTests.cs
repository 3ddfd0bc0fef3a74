using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Tests.Compiler.Backend.Kernels;

public class StepLoopTests
{
    [Theory]
    [InlineData(Method.Rk4)]
    [InlineData(Method.ImplicitEuler)]
    [InlineData(Method.Rk45)]
    public void A_step_allocates_nothing(Method method)
    {
        const string oscillator = """
            state x = 1, y
            x' = -y
            y' = x
            """;
        var options = new RunOptions
        {
            Method = method,
            To = 1000,
            Table = Table.Final,
        };
        var simulation = StartWithCompiledKernel(oscillator, options);

        long bytesBefore = GC.GetAllocatedBytesForCurrentThread();
        simulation.Stepper.Advance();
        long bytesAfter = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal(bytesBefore, bytesAfter);
        Assert.True(simulation.State.Step[StepSlot.StepsTaken] >= 200);
    }

    /// <summary>The first call compiles the kernel, which does allocate, so the run is started a second time.</summary>
    private static Simulation StartWithCompiledKernel(string modelText, RunOptions options)
    {
        var study = Internals.PlanStudy(modelText, options);
        var simulation = new Simulation(study.FirstVariant.Model, study.Settings);
        var setup = study.SetupOf(0);
        var ignoredRows = new RowTarget((_, _) => { });

        simulation.Start(setup, ignoredRows);
        simulation.Stepper.Advance();
        simulation.Start(setup, ignoredRows);
        return simulation;
    }
}
