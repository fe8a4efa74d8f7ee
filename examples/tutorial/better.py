from approximations import formula


@formula(quantity="max_drift", analysis="elastic")
def with_higher_modes(frame, motion, *, factor=1.9, stories=0.0, rho=0.0, shape=0.0):
    first = motion.sd(frame.period, frame.damping)
    second = motion.sd(frame.period / 3, frame.damping)
    correction = frame.stories**stories * frame.rho**rho * (1 + shape * (second / first) ** 2)
    return factor * correction * first / frame.height
